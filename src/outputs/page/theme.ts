import { useEffect, useState } from "preact/hooks";
import { stored } from "./client/api.ts";

const THEME_KEY = "rmon-probe theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

/** Whether the page is dark, and a switch. It follows the system unless the reader has chosen the opposite. */
export function useTheme(): [isDark: boolean, toggle: () => void] {
  const [chosen, setChosen] = useState(stored("localStorage")?.getItem(THEME_KEY) ?? "");
  const [system, setSystem] = useState(systemIsDark.matches);
  useEffect(() => systemIsDark.addEventListener("change", ({ matches }) => setSystem(matches)), []);
  const isDark = chosen ? chosen === "dark" : system;
  // Before the charts render, since they read their colours from the styles.
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
  const toggle = (): void => {
    const next = isDark !== system ? "" : isDark ? "light" : "dark";
    stored("localStorage")?.setItem(THEME_KEY, next);
    setChosen(next);
  };
  return [isDark, toggle];
}
