// The core stays outside this bundle, and only from this folder is it "../index.js".
export { InputError } from "../index.js";
