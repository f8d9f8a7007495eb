import type { Page } from "playwright-core";

export function withPage<Result>(study: object, use: (page: Page) => Promise<Result>): Promise<Result>;
