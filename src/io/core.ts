// The core stays outside this bundle, and only from this folder is it "../index.js".
export { InputError, startingWeights } from "../index.js";
