/** Warnings are plain texts. Those that the console words otherwise are listed here by reason, so that it can tell them. */
export const WARNING_TEXTS = {
  never_lapses:
    'Memberships from rules never lapse, so somebody who leaves and never signs in again keeps them. Set lapseAfterMs, or provision users by SCIM.',
};

export type WarningReason = keyof typeof WARNING_TEXTS;

export function reasonOfWarning(warning: string): WarningReason | undefined {
  return (Object.keys(WARNING_TEXTS) as WarningReason[]).find((reason) => WARNING_TEXTS[reason] === warning);
}
