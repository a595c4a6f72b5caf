// Calls to the API. Paths are relative, so the page also works under a proxy's prefix.

export class Refusal extends Error {
  constructor(status, problem) {
    super(problem.detail ?? `The service answered ${status}.`);
    this.status = status;
    this.faults = problem.faults ?? [];
  }
}

// Kept for this tab alone, and never put in an address.
export const token = {
  get: () => sessionStorage.getItem("token"),
  set: (secret) => sessionStorage.setItem("token", secret),
  forget: () => sessionStorage.removeItem("token"),
};

export async function call(path, options = {}) {
  const bearer = token.get() ? { Authorization: `Bearer ${token.get()}` } : {};
  const response = await fetch(path, { ...options, headers: { ...options.headers, ...bearer } }).catch(() => {
    throw new Refusal(0, { detail: "The service cannot be reached." });
  });
  if (!response.ok) throw new Refusal(response.status, await response.json().catch(() => ({})));
  return response;
}

export const json = async (path, options) => (await call(path, options)).json();
export const blob = async (path) => (await call(path)).blob();
