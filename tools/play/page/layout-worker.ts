/** ELK's own worker, which lays out the diagram so that the page never waits for it. */
import "elkjs/lib/elk-worker.min.js";
