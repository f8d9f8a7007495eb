import { css } from "lit";

export const gridStyles = css`
  .layout-grid {
    overflow: auto;
    max-height: 420px;
    padding: 2px;
  }
  .layout-grid table {
    width: auto;
    border-collapse: separate;
    border-spacing: 2px;
  }
  .layout-grid :is(td, th) {
    padding: 0;
    border: 0;
    color: var(--_muted);
    font-size: 12px;
    font-weight: 400;
    text-align: center;
  }
  .layout-grid tbody th {
    padding-right: 4px;
  }
  .layout-grid button {
    display: block;
    width: 30px;
    min-height: 28px;
    padding: 0;
    border-radius: 4px;
    font-size: 12px;
  }
  .layout-grid .control {
    border-color: var(--_line);
    color: var(--_ink);
    background: var(--_tint);
  }
  .layout-grid .partial {
    color: var(--_ink);
    background: var(--_accentTint);
  }
  .layout-grid .unmeasured {
    border: 1px dashed var(--_muted);
    background: none;
  }
  .layout-grid.shaded button:not(.unmeasured) {
    color: var(--_ink);
    background: color-mix(in srgb, var(--_second) var(--_worth), var(--_paper));
  }
  .layout-grid.shaded .treated {
    border-width: 2px;
  }
  .layout-tools {
    display: flex;
    flex-wrap: wrap;
    gap: 6px;
  }
  .layout-editor,
  .layout-large[open] {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 6px;
  }
  .layout-grid {
    padding: 0;
    user-select: none;
  }
  .layout-grid :is(thead tr, tbody th) {
    position: sticky;
    top: 0;
    left: 0;
    background: var(--_paper);
  }
  .layout-grid thead tr {
    z-index: 1;
  }
  .layout-grid tbody th {
    text-align: right;
    white-space: nowrap;
  }
  .layout-grid b {
    margin-right: 8px;
  }
  .layout-grid .batch-start:not(:first-child) > * {
    padding-top: 8px;
  }
  .layout-large {
    max-width: 96vw;
    max-height: 96vh;
    border: 1px solid var(--_line);
    border-radius: 8px;
    color: var(--_ink);
    background: var(--_paper);
  }
  .layout-large > button {
    justify-self: end;
  }
  .layout-large .layout-grid {
    max-height: calc(96vh - 210px);
  }
  .layout-large .layout-grid button {
    width: 24px;
    min-height: 24px;
  }
  .layout-tools .layout-paste {
    flex: 1 1 180px;
    width: auto;
    font-size: 13px;
  }
`;
