// Completions for bash, zsh and fish.
import type { Call, Flag, ValueKind } from "./calls.ts";

const HEADING = "# Made from the command line of rmon-probe.";

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
const nameOf = ({ words }: Call): string => words.at(-1) ?? "";

const BASH_VALUES: Readonly<Record<ValueKind, string>> = {
  file: "offer=(-f)",
  folder: "offer=(-d)",
  interface: 'offer=(-W "$(command ls /sys/class/net)")',
  other: "return",
};

function bashCase({ words, flags, subcommands, takesFiles }: Call): string[] {
  const values = Object.entries(BASH_VALUES).flatMap(([kind, action]) => {
    const names = flags.filter((flag) => flag.kind === kind).flatMap((flag) => flag.names);
    return names.length > 0 ? [`        ${names.join("|")}) ${action} ;;`] : [];
  });
  const operands = takesFiles ? "-f" : `-W ${quoted(subcommands.map(nameOf).join(" "))}`;
  return [
    `    ${quoted(words.join(" "))})`,
    `      flags=${quoted(flags.flatMap(({ names }) => names).join(" "))}`,
    "      case $previous in",
    ...values,
    `        *) offer=(${operands}) ;;`,
    "      esac ;;",
  ];
}

export function bashCompletion(calls: readonly Call[]): string {
  const known = calls.slice(1).map(({ words }) => quoted(words.join(" ")));
  return `${HEADING}
_rmon_probe() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD - 1]} call='' word flags offer
  COMPREPLY=()
  # Bash splits --flag=value into three words.
  if [[ $current == = ]]; then current=''; elif [[ $previous == = ]]; then previous=\${COMP_WORDS[COMP_CWORD - 2]}; fi
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case "\${call:+$call }$word" in
      ${known.join("|")}) call="\${call:+$call }$word" ;;
      *) break ;;
    esac
  done
  case $call in
${calls.flatMap(bashCase).join("\n")}
  esac
  [[ $current == -* ]] && offer=(-W "$flags")
  [[ \${offer[0]} == -[fd] ]] && compopt -o filenames 2>/dev/null
  mapfile -t COMPREPLY < <(compgen "\${offer[@]}" -- "$current")
}
complete -F _rmon_probe rmon-probe
`;
}

const ZSH_VALUES: Readonly<Record<ValueKind, string>> = {
  file: "_files",
  folder: "_files -/",
  interface: "_net_interfaces",
  other: " ",
};

const zshText = (text: string): string => text.replace(/[\\[\]:$`]/g, "\\$&");
const zshFunction = ({ words }: Call): string => ["_rmon-probe", ...words].join("_");

/** With a star, a flag is offered again after it has been given. */
function zshSpecs({ names, value = "", kind, help }: Flag): string[] {
  const argument = kind ? `:${zshText(value)}:${ZSH_VALUES[kind]}` : "";
  const joint = (name: string): string => (kind && name.startsWith("--") ? "=" : "");
  return names.map((name) => quoted(`${kind ? "*" : ""}${name}${joint(name)}[${zshText(help)}]${argument}`));
}

function zshBody(call: Call): string {
  const { flags, subcommands, takesFiles } = call;
  const specs = (...more: string[]): string => [...flags.flatMap(zshSpecs), ...more].join(" \\\n    ");
  if (subcommands.length === 0) return `  _arguments ${specs(takesFiles ? "'*:file:_files'" : "'*: :()'")}`;
  return `  local context state state_descr line
  local -A opt_args
  local -a names=(${subcommands.map((each) => quoted(`${nameOf(each)}:${each.description}`)).join(" ")})
  _arguments ${specs("'(-): :->name'", "'(-)*:: :->rest'")}
  case $state in
    name) _describe command names ;;
    rest) (( $+functions[${zshFunction(call)}_$words[1]] )) && ${zshFunction(call)}_$words[1] ;;
  esac`;
}

export function zshCompletion(calls: readonly Call[]): string {
  const functions = calls.map((call) => `${zshFunction(call)}() {\n${zshBody(call)}\n}\n`);
  return `#compdef rmon-probe\n${HEADING}\n${functions.join("\n")}\n_rmon-probe "$@"\n`;
}

const FISH_VALUES: Readonly<Record<ValueKind, string>> = {
  file: "-r -F",
  folder: "-x -a '(__fish_complete_directories)'",
  interface: "-x -a '(__fish_print_interfaces)'",
  other: "-x",
};

const fishQuoted = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;

function fishLines({ words, flags, subcommands, takesFiles }: Call): string[] {
  const conditions = [
    ...(words.length === 0 ? ["__fish_use_subcommand"] : words.map((word) => `__fish_seen_subcommand_from ${word}`)),
    ...(words.length > 0 && subcommands.length > 0
      ? [`not __fish_seen_subcommand_from ${subcommands.map(nameOf).join(" ")}`]
      : []),
  ];
  const start = `complete -c rmon-probe -n ${fishQuoted(conditions.join("; and "))}`;
  const spelling = (name: string): string => (name.startsWith("--") ? `-l ${name.slice(2)}` : `-s ${name.slice(1)}`);
  return [
    ...(takesFiles ? [`${start} -F`] : []),
    ...subcommands.map((each) => `${start} -a ${nameOf(each)} -d ${fishQuoted(each.description)}`),
    ...flags.map(({ names, kind, help }) =>
      [start, ...names.map(spelling), ...(kind ? [FISH_VALUES[kind]] : []), "-d", fishQuoted(help)].join(" "),
    ),
  ];
}

export function fishCompletion(calls: readonly Call[]): string {
  return `${[HEADING, "complete -c rmon-probe -f", ...calls.flatMap(fishLines)].join("\n")}\n`;
}
