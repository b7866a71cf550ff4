import { digestOfText } from '../base/digest';

/** What a record is kept under. Its key may be long, and may itself be a secret such as a session's id. */
export const hashOfKey = (key: string): string => digestOfText(key);
