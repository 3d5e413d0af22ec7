// conex.wasm in wabt's interpreter. This file is all that another WebAssembly runtime would change.
#pragma once

#include <wabt/binary-reader.h>
#include <wabt/interp/binary-reader-interp.h>
#include <wabt/interp/interp.h>

#include <cstring>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

class Module {
 public:
  explicit Module(const std::string& path) {
    using namespace wabt::interp;
    std::vector<uint8_t> bytes;
    wabt::Errors errors;
    ModuleDesc description;
    if (Failed(wabt::ReadFile(path, &bytes)) ||
        Failed(ReadBinaryInterp(path, bytes.data(), bytes.size(), {}, &errors, &description)))
      throw std::runtime_error("cannot read a module from " + path);

    Trap::Ptr trap;
    auto module = wabt::interp::Module::New(store, description);
    instance = Instance::Instantiate(store, module.ref(), {}, &trap);
    if (!instance) throw std::runtime_error(trap->message());
    for (size_t k = 0; k < description.exports.size(); k++)
      exports[description.exports[k].type.name] = instance->exports()[k];
  }

  /** Calls a function of the ABI with int32_t and double arguments. Throws if it returns an error code. */
  template <typename... Arguments>
  int32_t call(const std::string& name, Arguments... arguments) {
    using namespace wabt::interp;
    Values results;
    Trap::Ptr trap;
    auto function = store.UnsafeGet<Func>(find(name));
    if (Failed(function->Call(store, {Value::Make(arguments)...}, results, &trap)))
      throw std::runtime_error(name + " trapped: " + trap->message());
    const int32_t result = results[0].Get<int32_t>();
    if (result < 0 && result > -256) throw std::runtime_error(name + " returned " + std::to_string(result));
    return result;
  }

  void write(int32_t address, const std::vector<double>& values) {
    std::memcpy(at(address), values.data(), sizeof(double) * values.size());
  }

  std::vector<double> read(int32_t address, size_t count) {
    std::vector<double> values(count);
    std::memcpy(values.data(), at(address), sizeof(double) * count);
    return values;
  }

 private:
  wabt::interp::Ref find(const std::string& name) {
    if (!exports.count(name)) throw std::runtime_error("the module does not export " + name);
    return exports[name];
  }

  /** The memory may move when it grows, so look it up each time. */
  uint8_t* at(uint32_t address) {
    return store.UnsafeGet<wabt::interp::Memory>(find("memory"))->UnsafeData() + address;
  }

  wabt::interp::Store store;
  wabt::interp::Instance::Ptr instance;
  std::map<std::string, wabt::interp::Ref> exports;
};
