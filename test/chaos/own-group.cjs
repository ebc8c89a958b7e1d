// Preloaded into the lab's processes. Each takes a group of its own, by which nftables knows its sockets.
/* global process */
const group = JSON.parse(process.env.WLANCORE_CHAOS_GROUPS)[process.argv[process.argv.indexOf("--name") + 1]];
if (group && process.getgid() !== group) process.setgid(group);
