/** The worker of `catnap play`, with the extensions. */
import "./index.js";
import "../play/worker/main.js";
