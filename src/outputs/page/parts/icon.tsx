/** Strokes on a grid of 24. */
export const ICONS = {
  overview: "M3 12h4l3-7 4 14 3-7h4",
  history: "M4 4v16h16M8 15l4-5 3 3 5-6",
  applications: "M11 5a8 8 0 1 0 8 8h-8zM15 3v6h6a6 6 0 0 0-6-6z",
  hosts: "M3 5h18v11H3zM9 20h6M12 16v4",
  conversations: "M4 8h15l-4-4M20 16H5l4 4",
  matrix: "M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h6v6h-6z",
  flows: "M3 7h5c5 0 3 10 8 10h5M3 17h5c5 0 3-10 8-10h5",
  servers: "M4 4h16v7H4zM4 13h16v7H4zM8 7.5h.01M8 16.5h.01",
  alarms: "M6 10a6 6 0 0 1 12 0v4l2 3H4l2-3zM10 20.5h4",
  captures: "M12 4v11M7 10l5 5 5-5M5 20h14",
  atm: "M2.5 9h5v6h-5zM9.5 9h5v6h-5zM16.5 9h5v6h-5z",
  ppp: "M3 12a2.5 2.5 0 1 0 5 0 2.5 2.5 0 1 0-5 0M16 12a2.5 2.5 0 1 0 5 0 2.5 2.5 0 1 0-5 0M8 12h8",
  neighbours: "M9 3h6v5H9zM3 16h6v5H3zM15 16h6v5h-6zM12 8v4M6 16v-4h12v4",
  tables: "M4 5h16v14H4zM4 10h16M10 10v9",
  ok: "M5 12.5l4.5 4.5L19 7.5",
  info: "M12 11v7M12 6.5h.01",
  warning: "M12 6v7M12 17.5h.01",
  error: "M7 7l10 10M17 7L7 17",
  pause: "M9 6v12M15 6v12",
  play: "M8 5.5v13l10-6.5z",
  theme: "M20 14a8 8 0 1 1-10-10 6.5 6.5 0 0 0 10 10z",
};

export function PathIcon({ path }: { path: string }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={path} />
    </svg>
  );
}

export function Icon({ name }: { name: keyof typeof ICONS }) {
  return <PathIcon path={ICONS[name]} />;
}
