// An outside judge of .nl and .sol files, on the AMPL Solver Library.
//   nl-judge values STUB       the constraints' values at the start
//   nl-judge binary STUB OUT   writes the model again as OUT.nl, in binary
//   nl-judge answer STUB       reads STUB.sol: solve code, objective, violation, KKT error with its duals
#include "asl.h"

static real scale(real bound) { return isfinite(bound) ? fmax(1, fabs(bound)) : 1; }

static real violation(real value, real *limits) {
  return fmax((limits[0] - value) / scale(limits[0]), (value - limits[1]) / scale(limits[1]));
}

// In a minimisation a positive dual needs an active lower limit, and a negative one an active upper limit.
static real slackness(real dual, real value, real *limits) {
  real limit = limits[dual < 0];
  return fmin(fabs(dual), fabs(value - limit) / scale(limit));
}

int main(int argc, char **argv) {
  ASL *asl = ASL_alloc(ASL_read_fg);
  FILE *nl = jac0dim(argv[2], strlen(argv[2]));
  want_xpi0 = 3;
  if (argv[1][0] == 'b') return fg_wread(nl, 0) || fg_write(argv[3], 0, ASL_write_binary);
  want_derivs = argv[1][0] == 'a';
  fg_read(nl, 0);
  real *c = calloc(n_con + 1, sizeof(real)), *g = calloc(n_var, sizeof(real));
  real *jacobian = calloc(nzc + 1, sizeof(real));
  if (argv[1][0] == 'v') {
    conval(X0, c, 0);
    for (int i = 0; i < n_con; i++) printf("%.17g ", c[i]);
    return 0;
  }

  real *x, *y, f = 0, worst = 0, error = 0, size = 1;
  if (!read_soln(&x, &y)) return 1;
  fint undefined = 0;
  if (n_obj) f = objval(0, x, &undefined);
  if (undefined) return printf("%d NaN NaN NaN", solve_result_num) < 0;
  if (n_obj) objgrd(0, x, g, 0);
  real sense = n_obj && objtype[0] ? -1 : 1;
  for (int j = 0; j < n_var; j++) size = fmax(size, fabs(g[j]));
  conval(x, c, 0);
  for (int i = 0; i < n_con; i++) worst = fmax(worst, violation(c[i], LUrhs + 2 * i));
  if (solve_result_num == 0) jacval(x, jacobian, 0);
  for (int i = 0; solve_result_num == 0 && i < n_con; i++) {
    error = fmax(error, slackness(sense * y[i] / size, c[i], LUrhs + 2 * i));
    for (cgrad *entry = Cgrad[i]; entry; entry = entry->next) g[entry->varno] -= y[i] * jacobian[entry->goff];
  }
  for (int j = 0; j < n_var; j++) {
    worst = fmax(worst, violation(x[j], LUv + 2 * j));
    error = fmax(error, slackness(sense * g[j] / size, x[j], LUv + 2 * j));
  }
  printf("%d %.17g %.17g %.17g", solve_result_num, f, worst, error);
  return 0;
}
