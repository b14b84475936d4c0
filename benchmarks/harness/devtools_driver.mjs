// Load a heap snapshot with the worker code of Chrome's DevTools, on its two threads.
// node DRIVER SNAPSHOT OUT writes each node's id, dominator's id and retained size.
import fs from "node:fs";
import { Worker, isMainThread, workerData } from "node:worker_threads";
import { SecondaryInitManager } from "chrome-devtools-frontend/front_end/entrypoints/heap_snapshot_worker/HeapSnapshot.ts";
import { HeapSnapshotLoader } from "chrome-devtools-frontend/front_end/entrypoints/heap_snapshot_worker/HeapSnapshotLoader.ts";

async function load(file) {
  const { port1, port2 } = new MessageChannel();
  new Worker(new URL(import.meta.url), { workerData: port2, transferList: [port2] });
  const loader = new HeapSnapshotLoader({ sendEvent() {} });
  const options = { encoding: "utf8", highWaterMark: 1 << 20 };
  for await (const chunk of fs.createReadStream(file, options)) loader.write(chunk);
  loader.close();
  return loader.buildSnapshot(port1);
}

if (isMainThread) {
  const heap = await load(process.argv[2]);
  heap.getAggregatesByClassKey(false, "allObjects"); // the first view that it shows
  const id = (i) => heap.nodes.getValue(i * heap.nodeFieldCount + heap.nodeIdOffset);
  if (process.argv[3]) {
    const rows = new Float64Array(3 * heap.nodeCount);
    for (let i = 0; i < heap.nodeCount; i++) {
      rows.set([id(i), id(heap.dominatorsTree[i]), heap.retainedSizes[i]], 3 * i);
    }
    fs.writeFileSync(process.argv[3], rows);
  }
  process.exit();
} else {
  new SecondaryInitManager(workerData);
}
