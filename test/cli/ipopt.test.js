// conex in Ipopt's place.
import { expect, test } from "vitest";
import { readAmplOptions } from "../../src/cli/ampl-options.js";
import { corner } from "../io/nl-files.js";
import { scratch } from "./scratch.js";

const { write, read, conex } = scratch();
write("stub.nl", corner());
const codeOf = (run) => (run.status === 0 ? Number(/^objno 0 (\d+)/m.exec(read("stub.sol"))[1]) : run.stderr);

test.each([
  ["max_cpu_time=3 max_wall_time=1e20", { timeLimitMs: 3000 }],
  ["max_cpu_time=3 max_cpu_time=5 time_limit=9", { timeLimitMs: 5000 }],
  ["constr_viol_tol=1d-9 tol=1e-7", { tolerance: 1e-9 }],
  ["dual_inf_tol=1", { tolerance: 1e-6 }],
  ["print_level=0 sb=yes wantsol=1 maxit=7", { log: false, maxIterations: 7 }],
  ["print_level 5 warm_start_init_point=yes", { log: true }],
  ["warm_start_init_point=no", { warmStart: undefined }],
])("%s is mapped", (line, settings) =>
  expect(readAmplOptions(line.split(" "))).toStrictEqual({ settings, notes: [], inputs: [] }),
);

test("the rest are passed over with one note", () => {
  const line = "linear_solver=ma27 mu_init=0.1 halt_on_ampl_error=yes acceptable_tol=1e-4 resto.tol=1";
  const run = conex(`stub -AMPL ${line}`, { ipopt_options: line });
  expect(codeOf(run)).toBe(0);
  expect(run.stderr).toMatch(
    /^note: .*: linear_solver, mu_init, halt_on_ampl_error, acceptable_tol, resto.tol\.\n$/,
  );
});

test("options come as Pyomo passes them, and the file wins", () => {
  write("my options.opt", '# mine\r\nmax_iter 1 # few\r\noutput_file "a # b"\r\nprint_level 0\r\n');
  const env = { ipopt_options: 'max_iter=99 option_file_name="my options.opt"' };
  expect(codeOf(conex(["stub.nl", "-AMPL", "max_iter=99", "option_file_name=my options.opt"], env))).toBe(
    400,
  );
  expect(codeOf(conex("stub -AMPL", { ipopt_options: "max_iter=1" }))).toBe(400);
  expect(codeOf(conex("stub -AMPL", { ipopt_options: "max_iter=1", conex_options: "max_iter=99" }))).toBe(0);
});

test("ipopt.opt is read only in Ipopt's place", () => {
  write("ipopt.opt", "max_iter 1\n");
  expect(codeOf(conex("stub -AMPL"))).toBe(0);
  const run = conex("stub -AMPL", { ipopt_options: "" });
  expect([codeOf(run), run.stderr]).toEqual([400, "note: Options were read from ipopt.opt.\n"]);
});

write("typo.opt", "ma57_pivtool 1\n");
test.each([
  ["linear_solvr=ma27", /linear_solvr: unknown option/],
  ["option_file_name=typo.opt", /typo.opt: ma57_pivtool: unknown option/],
  ["option_file_name=none.opt", /none.opt: it cannot be read/],
  ["max_cpu_time=soon", /max_cpu_time: expected a number above 0/],
  ["obj_scaling_factor=-1", /To maximise/],
  ["mu_init", /mu_init: it needs a value/],
])("%s is refused", (phrase, message) => expect(codeOf(conex(`stub -AMPL ${phrase}`))).toMatch(message));
