// Binaryen's Asyncify pass recognises these imports by this file's name, and replaces them with its own code.
export declare function start_unwind(stack: usize): void;
export declare function stop_unwind(): void;
export declare function start_rewind(stack: usize): void;
export declare function stop_rewind(): void;
