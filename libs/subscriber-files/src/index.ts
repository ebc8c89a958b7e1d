export { readSubscribers, type SubscriberFile } from "./read.ts";
export { MAX_FILE_SIZE } from "./report.ts";
export { writeSubscribers } from "./write.ts";
