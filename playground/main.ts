import { setUpKernels } from "./kernels/page.js";
import { setUpSolver } from "./solve/page.js";
import { setUpTabs } from "./tabs.js";

setUpTabs();
setUpSolver();
setUpKernels();
