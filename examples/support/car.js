// A car that is to cross a course in the least time, as a problem on a mesh of equal steps in time.
// It is a kinematic bicycle, in metres, seconds and radians, and the trapezoidal rule joins each step to the next.
import { times } from "../data/random.js";

export const CAR = { wheelbase: 2.7, radius: 1.2, topSpeed: 14, lock: 0.5, grip: 5 };
export const COURSE = {
  width: 100,
  height: 36,
  start: { x: 5, y: 6, heading: 0, speed: 0 },
  goal: { x: 95, y: 30, heading: 0, speed: 0 },
  obstacles: [
    { x: 24, y: 7, radius: 7 },
    { x: 42, y: 23, radius: 9 },
    { x: 62, y: 11, radius: 9 },
    { x: 80, y: 30, radius: 6 },
  ],
};
/** The weight of the squared controls beside the time. It keeps them from chattering where they are free. */
export const COMFORT = 0.01;

/** x[0] is the duration, and these follow for each point of the mesh. */
const FIELDS = ["x", "y", "heading", "speed", "throttle", "steering"];
const indexOf = (k, field) => 1 + FIELDS.length * k + FIELDS.indexOf(field);
const record = (valueOf) => Object.fromEntries(FIELDS.map((field) => [field, valueOf(field)]));

/** Each state's rate of change. */
const RATES = {
  x: ({ speed, heading }) => `${speed} * cos(${heading})`,
  y: ({ speed, heading }) => `${speed} * sin(${heading})`,
  heading: ({ speed, steering }) => `${speed} * tan(${steering}) / ${CAR.wheelbase}`,
  speed: ({ throttle }) => throttle,
};

export function drivingProblem(course, steps) {
  const { start, goal, obstacles, width, height } = course;
  const mesh = times(steps + 1, (k) => record((field) => `x[${indexOf(k, field)}]`));
  const constraints = mesh.flatMap((at, k) => [
    ...Object.entries(k === 0 ? {} : RATES).map(
      ([state, rate]) =>
        `${at[state]} - ${mesh[k - 1][state]} == step * (${rate(at)} + ${rate(mesh[k - 1])}) / 2`,
    ),
    // The tyres share their grip between speeding up and turning.
    `${at.throttle}^2 + (${at.speed} * ${RATES.heading(at)})^2 <= ${CAR.grip ** 2}`,
    ...obstacles.map(
      ({ x, y, radius }) => `(${at.x} - ${x})^2 + (${at.y} - ${y})^2 >= ${(radius + CAR.radius) ** 2}`,
    ),
  ]);
  const effort = mesh.map(
    ({ throttle, steering }) => `(${throttle} / ${CAR.grip})^2 + (${steering} / ${CAR.lock})^2`,
  );

  const variables = (duration, valuesAt) => [
    duration,
    ...mesh.flatMap((_, k) => {
      const values = { ...valuesAt(k / steps), ...(k === 0 && start), ...(k === steps && goal) };
      return FIELDS.map((field) => values[field]);
    }),
  ];
  // The first guess is a straight line, through the obstacles.
  const line = (share) => ({
    ...record(() => 0),
    x: start.x + share * (goal.x - start.x),
    y: start.y + share * (goal.y - start.y),
    speed: CAR.topSpeed / 2,
  });
  const lower = { x: 0, y: 0, heading: -Infinity, speed: 0, throttle: -Infinity, steering: -CAR.lock };
  const upper = {
    x: width,
    y: height,
    heading: Infinity,
    speed: CAR.topSpeed,
    throttle: Infinity,
    steering: CAR.lock,
  };
  return {
    x0: variables(15, line),
    bounds: { lower: variables(1, () => lower), upper: variables(60, () => upper) },
    definitions: { step: `x[0] / ${steps}` },
    objective: `x[0] + ${COMFORT} * step * (${effort.join(" + ")})`,
    constraints,
  };
}

/** The time and the fields at each point of the mesh. */
export function statesOf(x) {
  const steps = (x.length - 1) / FIELDS.length - 1;
  return times(steps + 1, (k) => ({ time: (x[0] * k) / steps, ...record((field) => x[indexOf(k, field)]) }));
}
