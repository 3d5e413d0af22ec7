// The entry of the embedded module. scripts/bind.js writes build/members.ts from the members marked @host.
export * from "../build/members";
export * from "./abi/library/kernels";
export * from "./abi/library/model";
