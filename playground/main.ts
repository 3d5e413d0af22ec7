import { byId } from "./dom.js";
import { setUpKernels } from "./kernels/page.js";
import { setUpSolver } from "./solve/page.js";
import { setUpTabs } from "./tabs.js";
import { setUpTrajectory } from "./trajectory/page.js";

setUpTabs();
setUpSolver();
setUpKernels();
byId("trajectory-tab").addEventListener("select", setUpTrajectory, { once: true });
