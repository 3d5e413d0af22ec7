import type { Typed } from "../problem/read.js";
import { shapesOf } from "./shapes.js";
import type { View } from "./view.js";

self.onmessage = ({ data }: MessageEvent<[Typed, View]>) => self.postMessage(shapesOf(...data));
