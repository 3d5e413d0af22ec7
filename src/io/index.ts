export { type CsvOptions, readCsv } from "./data/csv.js";
export type { DataOptions, Dataset, Standardization } from "./data/dataset.js";
export { type LibsvmOptions, readLibsvm } from "./data/libsvm.js";
export { type ModelFile, readModel } from "./model/read.js";
export { type NlModel, type NlOptions, readNl } from "./nl/read.js";
export { type CsvStreamOptions, streamCsv } from "./stream/csv.js";
export { type LibsvmStreamOptions, streamLibsvm } from "./stream/libsvm.js";
export type { Chunks, FileStream } from "./stream/stream.js";
export type { Source } from "./text/decode.js";
