/** The `dtrap` command. Everything is written before it exits, so it need not wait for threads or for Node to tidy up. */
import { dispatch, reportError } from "./dispatch.js";

process.on("uncaughtException", (error) => process.exit(reportError(error)));
dispatch(process.argv.slice(2)).then((status) => process.exit(status));
