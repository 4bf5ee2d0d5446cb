/** The demo's one account. A real app gets the id and the token from its own sign-in. */
export const DEMO_ACCOUNT = { id: 'demo', token: 'demo-token' };
