// NIST's 27 certified nonlinear regressions, as formulas of the parameters b1, b2, … and the columns t and u.
import { readFileSync } from "node:fs";
import { join } from "node:path";

const rise = "b1*(1-exp(-b2*t))";
const chwirut = "exp(-b1*t)/(b2+b3*t)";
const gauss = "b1*exp(-b2*t)+b3*exp(-((t-b4)**2)/b5**2)+b6*exp(-((t-b7)**2)/b8**2)";
const lanczos = "b1*exp(-b2*t)+b3*exp(-b4*t)+b5*exp(-b6*t)";
const cubic = "(b1+b2*t+b3*t**2+b4*t**3)/(1+b5*t+b6*t**2+b7*t**3)";
const MODELS = {
  Bennett5: "b1*(b2+t)**(-1/b3)",
  BoxBOD: rise,
  Chwirut1: chwirut,
  Chwirut2: chwirut,
  DanWood: "b1*t**b2",
  ENSO: "b1+b2*cos(2*pi*t/12)+b3*sin(2*pi*t/12)+b5*cos(2*pi*t/b4)+b6*sin(2*pi*t/b4)+b8*cos(2*pi*t/b7)+b9*sin(2*pi*t/b7)",
  Eckerle4: "(b1/b2)*exp(-0.5*((t-b3)/b2)**2)",
  Gauss1: gauss,
  Gauss2: gauss,
  Gauss3: gauss,
  Hahn1: cubic,
  Kirby2: "(b1+b2*t+b3*t**2)/(1+b4*t+b5*t**2)",
  Lanczos1: lanczos,
  Lanczos2: lanczos,
  Lanczos3: lanczos,
  MGH09: "b1*(t**2+t*b2)/(t**2+t*b3+b4)",
  MGH10: "b1*exp(b2/(t+b3))",
  MGH17: "b1+b2*exp(-t*b4)+b3*exp(-t*b5)",
  Misra1a: rise,
  Misra1b: "b1*(1-(1+b2*t/2)**(-2))",
  Misra1c: "b1*(1-(1+2*b2*t)**(-0.5))",
  Misra1d: "b1*b2*t/(1+b2*t)",
  Nelson: "b1-b2*t*exp(-b3*u)",
  Rat42: "b1/(1+exp(b2-b3*t))",
  Rat43: "b1/((1+exp(b2-b3*t))**(1/b4))",
  Roszman1: "b1-b2*t-atan(b3/(t-b4))/pi",
  Thurber: cubic,
};

const numbers = (text) => text.trim().split(/\s+/).map(Number);

export function readRegressions() {
  return Object.entries(MODELS).map(([name, model]) => {
    const path = join(process.env.CONEX_DATA ?? "../shared/data", "nist", `${name}.dat`);
    const lines = readFileSync(path, "utf8").split(/\r?\n/);
    const table = lines.filter((line) => /^\s*b\d\s*=/.test(line)).map((line) => numbers(line.split("=")[1]));
    const body = lines.slice(lines.findLastIndex((line) => line.startsWith("Data:")) + 1);
    const rows = body.filter((line) => line.trim()).map(numbers);
    const [y, t, u] = [0, 1, 2].map((k) => rows.map((row) => row[k] ?? 0));
    const [first, second, certified] = [0, 1, 2].map((k) => table.map((row) => row[k]));
    const names = table.map((_, j) => `b${j + 1}`);
    // Nelson's model is of log y.
    return {
      name,
      model,
      names,
      t,
      u,
      y: name === "Nelson" ? y.map(Math.log) : y,
      starts: [first, second],
      certified,
    };
  });
}
