// An asc transform. At shrink level 1 large functions stay apart, which lets V8 optimise them during
// a first long solve, but small helpers such as `madd` would stay calls too. This inlines those.
import binaryen from "assemblyscript/binaryen";
import { Transform } from "assemblyscript/transform";

export default class InlineSmall extends Transform {
  afterCompile(module) {
    binaryen.setOptimizeLevel(2);
    binaryen.setShrinkLevel(0);
    binaryen.setAlwaysInlineMaxSize(22);
    binaryen.setOneCallerInlineMaxSize(22);
    // Allocation is never hot, and constructors are full of it.
    for (const pattern of ["assembly/memory/*s", "assembly/memory/filled", "~lib/rt/*"]) {
      binaryen.setPassArgument("no-inline", pattern);
      module.runPasses(["no-inline"]);
    }
    module.runPasses([
      "remove-unused-names",
      "remove-unused-brs",
      "simplify-locals",
      "vacuum",
      "inlining-optimizing",
    ]);
  }
}
