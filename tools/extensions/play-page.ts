/** The page of `catnap play`, with the extensions. */
import "./index.js";
import "../play/page/main.js";
