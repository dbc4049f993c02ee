// Prints the result of each of graphql-http's audits of the URL given.
import { createRequire } from "node:module";

const { auditServer } = createRequire(new URL("../../web/", import.meta.url))("graphql-http");
const results = await auditServer({ url: process.argv[2] });
console.log(JSON.stringify(results.map(({ name, status }) => ({ name, status }))));
