import { useState } from "preact/hooks";
import { keepToken, wasTokenRefused } from "../client/api.ts";

/** Shown after a 401. It says so if that came in spite of a token. */
export function TokenForm({ reason, onGiven }: { reason: string; onGiven(): void }) {
  const [typed, setTyped] = useState("");
  const submit = (event: Event): void => {
    event.preventDefault();
    keepToken(typed);
    setTyped("");
    onGiven();
  };
  return (
    <form class="token" onSubmit={submit}>
      {/* A password manager files the token under this name. */}
      <input hidden autocomplete="username" value="token" />
      <label for="token">{reason}</label>
      <div class="tools">
        <input
          id="token"
          type="password"
          autocomplete="current-password"
          required
          value={typed}
          onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        />
        <button type="submit" class="primary">
          Continue
        </button>
      </div>
      <p class={wasTokenRefused() ? "error" : "muted"} role="status">
        {wasTokenRefused() ? "The probe did not take that token." : "It is kept until this tab is closed."}
      </p>
    </form>
  );
}
