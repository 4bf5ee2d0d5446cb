/** Gives the user's token, or nothing for a cookie session. With `refresh`, the server has refused the last one. */
export type TokenSource = (options: {
  refresh: boolean;
}) => string | null | undefined | Promise<string | null | undefined>;

/** A token, with the number of refreshes that it reflects. */
export interface Credential {
  readonly token: string | null | undefined;
  readonly generation: number;
}

/** The user's token, refreshed once however many requests are refused. */
export class Credentials {
  private generation = 0;
  private refreshing?: Promise<void>;
  private replaced?: { readonly from: Credential['token']; readonly to: Credential['token'] };

  constructor(private readonly source: TokenSource | undefined) {}

  async current(): Promise<Credential> {
    await this.refreshing;
    const { generation } = this;
    const token = await this.source?.({ refresh: false });
    // Once the source gives the new token itself, going back to the old one, or to none, is its own decision.
    if (this.replaced && token === this.replaced.to) this.replaced = { from: token, to: token };
    return { token: this.replaced && token === this.replaced.from ? this.replaced.to : token, generation };
  }

  /** Refreshes the token unless that has happened since `refused` was handed out. Says whether to try again. */
  async refresh(refused: Credential): Promise<boolean> {
    const { source } = this;
    if (!source) return false;
    if (refused.generation === this.generation) {
      const from = this.replaced && refused.token === this.replaced.to ? this.replaced.from : refused.token;
      const renew = async (): Promise<void> => void (this.replaced = { from, to: await source({ refresh: true }) });
      this.generation++;
      this.refreshing = renew().catch(() => (this.replaced = undefined));
    }
    await this.refreshing;
    return this.replaced !== undefined;
  }

  /** Stops waiting for a refresh that has hung. */
  abandon(): void {
    this.refreshing = undefined;
  }
}
