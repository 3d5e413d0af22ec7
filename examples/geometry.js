// The largest rectangle in an ellipse with half-axes a and b, for several b, from one compiled problem.
import { compile, minimize } from "conex";

const rectangle = compile({
  x0: { x: 1, y: 0.5 },
  bounds: { lower: 0 },
  parameters: { a: 3, b: 1 },
  definitions: { area: "4 * x * y" },
  objective: "-area",
  constraints: ["(x / a)^2 + (y / b)^2 <= 1"],
});

export const results = [1, 2, 3].map((b) => {
  const result = minimize(rectangle, { parameters: { b } });
  const { x, y } = result.variables;
  console.log(`b = ${b}: corner (${x.toFixed(4)}, ${y.toFixed(4)}), area ${(-result.objective).toFixed(4)}`);
  return result;
});
