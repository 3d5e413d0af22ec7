export * from "../assembly/codes.js";
