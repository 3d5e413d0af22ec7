// A whole solve through conex's ABI (docs/abi.md), on problem 71 of Hock and Schittkowski:
//   minimise x0 x3 (x0 + x1 + x2) + x2   subject to   x0 x1 x2 x3 ≥ 25,   ‖x‖² = 40,   1 ≤ x ≤ 5.
#include <cmath>
#include <cstdio>

#include "module.hpp"

using Vector = std::vector<double>;

constexpr int32_t SQP = 16, DENSE = 0, EVALUATE = 1, SOLVED = 0, REPORT_SIZE = 4;
constexpr const char* OUTCOMES[] = {"solved", "infeasible", "unbounded", "stalled", "evaluation-limit"};

constexpr int32_t n = 4, m = 2, MAX_EVALUATIONS = 1000;
constexpr double TOLERANCE = 1e-7;

Vector functions(const Vector& x) {
  return {x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2],
          x[0] * x[1] * x[2] * x[3],
          x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3]};
}

Vector gradients(const Vector& x) {
  const double sum = x[0] + x[1] + x[2];
  return {x[3] * (x[0] + sum), x[0] * x[3],        x[0] * x[3] + 1,    x[0] * sum,
          x[1] * x[2] * x[3],  x[0] * x[2] * x[3], x[0] * x[1] * x[3], x[0] * x[1] * x[2],
          2 * x[0],            2 * x[1],           2 * x[2],           2 * x[3]};
}

void print(const char* name, const Vector& values) {
  std::printf("%-11s", name);
  for (double value : values) std::printf(" %.7f", value);
  std::printf("\n");
}

bool solve(Module& conex) {
  if (conex.call("conex_version") != 1) throw std::runtime_error("this host needs version 1 of the ABI");
  auto room = [&](int32_t count) { return conex.call("conex_alloc", 8 * count); };
  auto array = [&](const Vector& values) {
    const int32_t address = room(values.size());
    conex.write(address, values);
    return address;
  };
  const int32_t x = array({1, 5, 5, 1}), y = room(m), report = room(REPORT_SIZE);
  const int32_t values = room(m + 1), jacobian = room((m + 1) * n);
  const int32_t solver = conex.call("conex_create", SQP, n, m, x, array(Vector(n, 1)), array(Vector(n, 5)),
                                    array({25, 40}), array({INFINITY, 40}), DENSE, DENSE);

  conex.call("conex_solve", solver, TOLERANCE, MAX_EVALUATIONS);
  while (conex.call("conex_advance", solver, x, values, jacobian) == EVALUATE) {
    const Vector point = conex.read(x, n);
    conex.write(values, functions(point));
    conex.write(jacobian, gradients(point));
  }
  const int32_t outcome = conex.call("conex_result", solver, x, y, report);

  std::printf("%-11s %s\n", "status", OUTCOMES[outcome]);
  print("objective", conex.read(report, 1));
  print("x", conex.read(x, n));
  print("multipliers", conex.read(y, m));
  return outcome == SOLVED;
}

int main(int count, char** arguments) try {
  if (count != 2) throw std::runtime_error("usage: host path/to/conex.wasm");
  Module conex(arguments[1]);
  return solve(conex) ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
