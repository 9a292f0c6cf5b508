import { replyTimes, textsBy } from "./activity.js";
import { loadPage } from "./history.js";
import { dropIdle, signOut } from "./presence.js";
import { bubbles, morning } from "./timeline.js";

const connections = [
  { user: "dev", lastSeen: 1 },
  { user: "ops", lastSeen: 30 },
  { user: "ops", lastSeen: 31 },
];
dropIdle(connections, 10);
signOut(connections, "ops");

console.log("bubbles:", JSON.stringify(bubbles));
console.log("has more:", loadPage(morning).hasMore);
console.log("reply times:", replyTimes(morning).join(", "));
console.log("from ops:", textsBy("ops", morning).join(", "));
console.log("still connected:", connections.length);
