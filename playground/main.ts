import { setUpSolver } from "./solve/page.js";
import { setUpTabs } from "./tabs.js";

setUpTabs();
setUpSolver();
