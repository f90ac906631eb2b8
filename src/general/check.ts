export { solutionFault } from "../lp/certificates.js";
