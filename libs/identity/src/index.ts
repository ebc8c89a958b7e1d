export { EMERGENCY_APN, apnFromIdr, apnFqdn, epdgFqdn, isApn, wApnFqdn } from "./apn.ts";
export { equipmentNai, equipmentOf, type Equipment } from "./equipment.ts";
export {
  MAX_NAI_LENGTH,
  alternativeNai,
  decorateNai,
  emergencyNai,
  parseNai,
  rootNai,
  undecorateNai,
  type Nai,
} from "./nai.ts";
export { decodeNetworkList, encodeNetworkList, type NetworkList } from "./network-list.ts";
export {
  formatPlmn,
  imsiInPlmn,
  isImsi,
  parsePlmn,
  plmnLabels,
  plmnOfImsi,
  samePlmn,
  type Plmn,
} from "./plmn.ts";
export { isRealm, parseRealm, realmOf, type Realm, type RealmKind } from "./realm.ts";
export {
  IDENTITY_KEY_LENGTH,
  MAX_IDENTITY_KEYS,
  decryptTemporaryIdentity,
  encryptTemporaryIdentity,
  type IdentityKey,
  type TemporaryIdentity,
} from "./temporary.ts";
export { permanentUsername, type Method, type TemporaryKind, type User } from "./username.ts";
