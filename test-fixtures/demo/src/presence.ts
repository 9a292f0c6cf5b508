export interface Connection {
  user: string;
  lastSeen: number;
}

export function dropIdle(connections: Connection[], cutoff: number): void {
  for (let i = connections.length - 1; i >= 0; i--) {
    if (connections[i].lastSeen < cutoff) connections.splice(i, 1);
  }
}

/** Closes every connection of one user. */
export function signOut(connections: Connection[], user: string): void {
  for (let i = 0; i < connections.length; i++) {
    if (connections[i].user === user) connections.splice(i, 1);
  }
}
