// Injected into the entry points other than the core. Jest's jsdom environment hides these globals of Node's.
function find(name, module) {
  return globalThis[name] ?? globalThis.process?.getBuiltinModule?.(module)[name];
}

export const TextDecoder = /* @__PURE__ */ find("TextDecoder", "node:util");
export const TextEncoder = /* @__PURE__ */ find("TextEncoder", "node:util");
export const MessageChannel = /* @__PURE__ */ find("MessageChannel", "node:worker_threads");
