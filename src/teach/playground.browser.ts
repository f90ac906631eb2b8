/** The playground's script. The build links it, with the solver, into the one file that the page holds. */
import { startPlayground } from "./playground/app.js";

startPlayground();
