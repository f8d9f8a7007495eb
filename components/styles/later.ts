import { css } from "lit";

/** For the cards and tools that follow the first answer. */
export const laterStyles = css`
  .rates .note {
    color: var(--_muted);
  }
  .rates .value {
    font-size: 22px;
  }
  .pairs {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 230px), 1fr));
    gap: 12px 16px;
  }
  .options .group {
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 230px), 1fr));
  }
  .options .group > fieldset.field {
    grid-column: 1 / -1;
  }
  .worded-table .scroll {
    max-height: none;
  }
  .worded-table tbody th {
    min-width: 11em;
  }
  .worded-table td {
    white-space: normal;
  }
  .paragraph {
    font-family: Georgia, "Times New Roman", serif;
    font-size: 16px;
    line-height: 1.6;
  }
  .gap {
    border-bottom: 1px dotted;
    cursor: text;
  }
  .gap:empty::before {
    content: "[" attr(aria-label) "]";
    background: var(--_secondTint);
  }
`;
