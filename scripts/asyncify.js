// An asc transform for assembly/coroutine.ts. Binaryen's Asyncify pass rewrites the functions that
// can reach `suspend`, and no others, so that they can save their locals and return, and later go on.
import binaryen from "assemblyscript/binaryen";
import { Transform } from "assemblyscript/transform";

export default class Asyncify extends Transform {
  afterCompile(module) {
    binaryen.setOptimizeLevel(2);
    binaryen.setPassArgument("asyncify-ignore-imports", "1");
    binaryen.setPassArgument("asyncify-ignore-indirect", "1");
    module.runPasses(["asyncify"]);
    for (const name of ["start_unwind", "stop_unwind", "start_rewind", "stop_rewind", "get_state"])
      module.removeExport(`asyncify_${name}`);
  }
}
