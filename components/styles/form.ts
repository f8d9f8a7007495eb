import { css } from "lit";

export const formStyles = css`
  form {
    margin: 0;
    min-width: 0;
  }
  fieldset {
    border: 0;
    margin: 0;
    padding: 0;
    min-width: 0;
  }
  legend {
    padding: 0;
  }
  .group {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 14px;
    margin-bottom: 18px;
  }
  .group > legend {
    width: 100%;
    margin-bottom: 10px;
    padding-bottom: 4px;
    border-bottom: 1px solid var(--_line);
    color: var(--_accent);
    font-size: 12px;
    font-weight: 700;
    letter-spacing: 0.07em;
    text-transform: uppercase;
  }
  .field {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 4px;
    align-content: start;
  }
  .field > label,
  .field > legend,
  .drop > strong {
    font-size: 14px;
    font-weight: 600;
  }
  .field > legend {
    margin-bottom: 4px;
  }
  .field .field > label,
  .field .field > legend,
  .parts > label {
    font-size: 13px;
    font-weight: 400;
  }
  .field .rows > .field > legend,
  .row > legend {
    font-size: 13px;
    font-weight: 600;
  }
  .row {
    margin-bottom: 6px;
  }
  input[type="text"],
  select,
  textarea {
    width: 100%;
    min-height: 38px;
    padding: 6px 10px;
    border: 1px solid color-mix(in srgb, var(--_muted) 70%, var(--_paper));
    border-radius: 6px;
    color: var(--_ink);
    background: var(--_paper);
    font: inherit;
    font-weight: 400;
    text-overflow: ellipsis;
  }
  /* Clear of the answer, which stays at the top. */
  input,
  select,
  textarea,
  button,
  summary {
    scroll-margin-top: 150px;
  }
  textarea {
    font:
      13px/1.5 ui-monospace,
      monospace;
    resize: vertical;
  }
  ::placeholder {
    color: var(--_muted);
    opacity: 1;
  }
  input[readonly],
  textarea[readonly],
  select:disabled {
    background: var(--_tint);
    border-color: var(--_line);
    opacity: 1;
  }
  :is(input[type="text"], select, textarea)[aria-invalid="true"] {
    border-color: var(--_bad);
    box-shadow: 0 0 0 1px var(--_bad);
    outline-color: var(--_bad);
  }
  /* A phone zooms in on smaller text. */
  @media (pointer: coarse) {
    input[type="text"],
    select {
      font-size: 16px;
    }
  }
  .parts {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(80px, 1fr));
    gap: 6px 10px;
  }
  .stacked {
    grid-template-columns: minmax(0, 1fr);
  }
  .tick {
    display: flex;
    gap: 8px;
    align-items: center;
    min-height: 26px;
    cursor: pointer;
  }
  fieldset.field .tick {
    font-size: 13px;
    font-weight: 400;
  }
  .tick input {
    flex: none;
    width: 17px;
    height: 17px;
    margin: 0;
    accent-color: var(--_accent);
  }
  .ticks {
    display: flex;
    flex-wrap: wrap;
    gap: 0 14px;
  }
  .fixed,
  .count {
    padding: 1px 7px;
    border-radius: 9px;
    background: var(--_tint);
    color: var(--_muted);
    font-size: 12px;
    font-weight: 400;
  }
  .more > summary {
    padding: 9px 12px;
    border-radius: 6px;
    background: var(--_tint);
  }
  .more[open] > summary {
    margin-bottom: 16px;
  }
  .drop {
    padding: 12px;
    gap: 8px;
    border: 1px dashed var(--_muted);
    border-radius: 6px;
    font-size: 14px;
  }
  .drop > .button {
    justify-self: start;
  }
`;
