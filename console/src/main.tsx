import "@fontsource-variable/inter/wght.css";
import "@fontsource-variable/jetbrains-mono/wght.css";
import "graphiql/style.css";
import "./styles/index.css";
import { createRoot } from "react-dom/client";
import { App } from "./app/app";

const root = document.getElementById("root");
if (root) createRoot(root, { onCaughtError: (error) => reportError(error) }).render(<App />);
