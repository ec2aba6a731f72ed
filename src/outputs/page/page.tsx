import { render } from "preact";
import { App } from "./app.tsx";
import { takeTokenFromAddress } from "./client/api.ts";

takeTokenFromAddress();
addEventListener("hashchange", takeTokenFromAddress);
render(<App />, document.body);
