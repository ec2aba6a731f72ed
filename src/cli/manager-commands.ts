import type { Command } from "commander";

export function addManagerCommands(_program: Command): void {}
