// The script of a helper thread in a browser.
import { help, type Port } from "./helper.js";

help(self as unknown as Port);
