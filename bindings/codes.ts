export { BLOCK, Coupling, Kkt, Op, Order, Signal, Step } from "../assembly/codes.js";
