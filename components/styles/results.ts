import { css } from "lit";

export const resultStyles = css`
  .headline {
    position: relative;
    order: -1;
    display: grid;
    align-items: center;
    z-index: 1;
    min-height: 92px;
    padding: 8px var(--_padding) 14px;
    border-radius: var(--_radius);
    color: var(--_paper);
    background: var(--_accent);
    box-shadow: 0 0 0 4px var(--_paper);
  }
  @media screen and (min-height: 560px) {
    .headline {
      position: sticky;
      top: var(--trialwright-sticky-top, 4px);
    }
  }
  /* It hangs on the edge, so that the form below does not jump as a warning comes and goes. */
  button.warned,
  button.standing {
    position: absolute;
    right: var(--_padding);
    bottom: -14px;
    min-height: 26px;
    padding: 0 12px;
    border: 2px solid var(--_paper);
    border-radius: 13px;
    background: var(--_second);
    font-size: 13px;
  }
  button.standing {
    right: auto;
    left: var(--_padding);
  }
  button.standing:not(.invalid) {
    color: var(--_ink);
    background: var(--_tint);
  }
  .headline:has(.warned) .standing span {
    display: none;
  }
  .headline.empty {
    color: var(--_ink);
    background: var(--_tint);
    font-weight: 600;
  }
  .headline dl,
  .rates {
    display: flex;
    flex-wrap: wrap;
    gap: 6px 12px;
  }
  .headline dl > div,
  .rates > div {
    flex: 1 1 auto;
  }
  dt {
    font-size: 13px;
    font-weight: 600;
  }
  .value {
    font-size: 26px;
    font-weight: 700;
    line-height: 1.2;
    letter-spacing: -0.02em;
    font-variant-numeric: tabular-nums;
  }
  .note {
    font-size: 12px;
    line-height: 1.3;
    max-width: 26cqw;
    min-width: 100%;
  }
  @container (min-width: 820px) {
    .headline {
      min-height: 120px;
    }
    .headline .value {
      font-size: 40px;
    }
    .headline dt {
      font-size: 14px;
    }
    .note {
      font-size: 13px;
    }
  }
  .tabs {
    display: flex;
    flex-wrap: wrap;
    border-bottom: 1px solid var(--_line);
  }
  .tabs button {
    padding: 8px 7px;
    border: 0;
    border-bottom: 3px solid transparent;
    border-radius: 6px 6px 0 0;
    color: var(--_muted);
    background: none;
    font-size: 14px;
  }
  .tabs button:hover {
    filter: none;
    background: var(--_tint);
  }
  .tabs [aria-selected="true"] {
    border-color: var(--_accent);
    color: var(--_accent);
  }
  .panel {
    display: flex;
    flex-direction: column;
    gap: 16px;
  }
  .saving {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    justify-content: end;
    gap: 2px;
  }
  button.link {
    min-height: 26px;
    padding: 0 6px;
    border: 0;
    color: var(--_accent);
    background: none;
    text-decoration: underline;
  }
  .card {
    padding: var(--_padding);
    border: 1px solid var(--_line);
    border-radius: var(--_radius);
    min-width: 0;
  }
  .card > * + :not(.verdict),
  .card details[open] > * + *,
  .verdict > * {
    margin-top: 10px;
  }
  svg {
    display: block;
    max-width: 100%;
    height: auto;
    overflow: visible;
  }
  .notice {
    display: flex;
    gap: 10px;
    padding: 10px 12px;
    border-radius: 6px;
    font-size: 14px;
    --_tone: var(--_accent);
    background: color-mix(in srgb, var(--_tone) 9%, var(--_paper));
  }
  .notice > div {
    min-width: 0;
  }
  .root > .notice {
    margin-bottom: 12px;
  }
  .notice.good {
    --_tone: var(--_good);
  }
  .notice.caution {
    --_tone: var(--_second);
  }
  .notice.bad {
    --_tone: var(--_bad);
  }
  .sign {
    flex: none;
    width: 20px;
    height: 20px;
    border-radius: 50%;
    color: var(--_paper);
    background: var(--_tone);
    font-size: 13px;
    font-weight: 700;
    line-height: 20px;
    text-align: center;
  }
  .progress {
    flex: 1 1 160px;
    display: grid;
    font-size: 13px;
    color: var(--_muted);
    font-variant-numeric: tabular-nums;
  }
  progress {
    width: 100%;
    accent-color: var(--_accent);
  }
  ul {
    margin: 0;
    padding-left: 20px;
    font-size: 13px;
  }
  li + li {
    margin-top: 4px;
  }
  /* The first layer moves with the table, and uncovers the second, a shadow, while there is more to the right. */
  .scroll {
    overflow: auto;
    max-height: 720px;
    background:
      linear-gradient(to left, var(--_paper) 60%, transparent) right / 48px 100% no-repeat local,
      linear-gradient(to left, color-mix(in srgb, var(--_muted) 55%, transparent), transparent) right / 24px 100%
        no-repeat;
  }
  /* A phone hides its own scroll bar until the table is touched. */
  .scroll::-webkit-scrollbar {
    width: 6px;
    height: 6px;
  }
  .scroll::-webkit-scrollbar-thumb {
    border-radius: 3px;
    background: var(--_muted);
  }
  table {
    border-collapse: collapse;
    font-size: 14px;
    font-variant-numeric: tabular-nums;
  }
  th,
  td {
    padding: 5px 0 5px var(--_padding);
    border-bottom: 1px solid var(--_line);
    text-align: right;
  }
  td {
    white-space: nowrap;
  }
  th:first-child {
    padding-left: 0;
    text-align: left;
  }
  tbody th {
    font-weight: 400;
  }
`;
