import type { View } from "../landscape/view.js";
import type { Texts } from "./read.js";

export interface Example extends Texts {
  title: string;
  view?: View;
  starts?: number;
}

export const EXAMPLES: Example[] = [
  {
    title: "Himmelblau's function in a flower",
    objective: "(x^2 + y - 11)^2 + (x + y^2 - 7)^2",
    constraints: "sqrt(x^2 + y^2) <= 3.1 + 0.7*sin(5*atan2(y, x))\n(x - 1)^2 + (y - 0.5)^2 >= 0.6",
    variables: "x = -0.1\ny = -0.7",
    view: { centre: [0, 0], radius: 4.5 },
  },
  {
    title: "Rosenbrock's valley in a disc",
    objective: "(1 - x)^2 + 100*(y - x^2)^2",
    constraints: "x^2 + y^2 <= 1.5",
    variables: "x = -1.2\ny = 1",
    view: { centre: [0, 0.2], radius: 1.6 },
  },
  {
    title: "The nearest point of a curve",
    objective: "(x - 0.4)^2 + (y - 1)^2",
    constraints: "(x^2 + y^2)^2 == 2*(x^2 - y^2)",
    variables: "x = 1.5\ny = 1.2",
    view: { centre: [0, 0], radius: 1.8 },
  },
  {
    title: "Gomez and Levy's, from 10 starts",
    objective: "4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4",
    constraints: "2*sin(2*pi*y)^2 - sin(4*pi*x) <= 1.5",
    variables: "x = -0.8 in [-1, 0.75]\ny = 0.1 in [-1, 1]",
    view: { centre: [-0.1, 0], radius: 1.15 },
    starts: 10,
  },
  {
    title: "No feasible point",
    objective: "x + y",
    constraints: "(x + 1.5)^2 + y^2 <= 1\n(x - 1.5)^2 + y^2 <= 1",
    variables: "x = 1\ny = 2.5",
    view: { centre: [0, 0], radius: 3.2 },
  },
  {
    title: "Hock and Schittkowski's problem 71",
    objective: "a*d*(a + b + c) + c",
    constraints: "a*b*c*d >= 25\na^2 + b^2 + c^2 + d^2 == 40",
    variables: "a = 1 in [1, 5]\nb = 5 in [1, 5]\nc = 5 in [1, 5]\nd = 1 in [1, 5]",
  },
];
