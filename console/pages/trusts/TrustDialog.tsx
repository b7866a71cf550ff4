import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { findNames, trustUpdate } from '../../api/policy';
import type { Trust, TrustType, TrustUpdate } from '../../api/types';
import { newTrustBasis, trustBasis } from '../../changes/basis';
import { ChangeDialog } from '../../changes/ChangeDialog';
import { ConditionField, whenFor } from '../../conditions/ConditionField';
import { counted } from '../../format';
import { isReserved, type Kind, resourceOf } from '../../names';
import { useTenant } from '../../shell/tenant';
import { TRUST_TYPES, wholeNamesIn } from '../../trusts';
import { CheckField, ChoiceField, TextField, TimeField } from '../../ui/fields';
import { MultiPicker } from '../../ui/MultiPicker';
import { Notice } from '../../ui/parts';
import { TrustSentence } from '../../ui/TrustSentence';
import { Exposure } from './Exposure';

const CHOICES: Record<TrustType, { text: string; hint: string }> = {
  gamma: { text: 'We share, and they choose who gets it', hint: 'They hand our roles to their own people (gamma).' },
  alpha: { text: 'We share, and we choose who gets it', hint: 'We give our roles to their people (alpha).' },
  beta: { text: 'They share, and they choose who gets it', hint: 'They give their roles to our people (beta).' },
};

interface Props {
  start?: Pick<Trust, 'trustee' | 'type' | 'scope'>;
  editing?: Trust;
}

const sideOf = (type: TrustType): 'getting' | 'given' => (type === 'beta' ? 'getting' : 'given');

/** Only what was added or taken out is sent, so roles on a resource stay shared. */
function scopeEdits(before: string[] | undefined, after: string[] | undefined): TrustUpdate {
  if (!before || !after) return before === after ? {} : { scope: after ?? null };
  const [had, has] = [new Set(before), new Set(after)];
  const addToScope = after.filter((name) => !had.has(name));
  const removeFromScope = before.filter((name) => !has.has(name));
  return { ...(addToScope.length > 0 && { addToScope }), ...(removeFromScope.length > 0 && { removeFromScope }) };
}

function editsOf(trust: Trust, scope: string[] | undefined, expiresAt: string | undefined): TrustUpdate {
  return {
    ...scopeEdits(trust.scope, scope),
    ...(expiresAt !== trust.expiresAt && { expiresAt: expiresAt ?? null }),
  };
}

export function TrustDialog({ editing, start = editing }: Props): VNode {
  const { name: us, trustTypes } = useTenant();
  const types = TRUST_TYPES.filter((each) => trustTypes.includes(each));
  const [partner, setPartner] = useState(start?.trustee ?? '');
  const [type, setType] = useState(start?.type ?? types[0] ?? 'gamma');
  const [coversAll, setCoversAll] = useState(editing !== undefined && !editing.scope);
  // What may be given and who may get it are different lists, so one never stands in for the other.
  const [scopes, setScopes] = useState({
    given: [] as string[],
    getting: [] as string[],
    [sideOf(type)]: editing?.type === 'gamma' ? wholeNamesIn(editing.scope) : (start?.scope ?? []),
  });
  const [expiresAt, setExpiresAt] = useState(editing?.expiresAt);
  const [condition, setCondition] = useState(editing?.when ?? '');
  const when = whenFor(condition, editing?.when);

  const side = sideOf(type);
  const kinds: Kind[] = type === 'beta' ? ['role', 'user'] : ['role', 'permission'];
  // What is shared on single resources is changed under Resources.
  const shares = (editing?.type === 'gamma' && editing.scope?.filter(resourceOf)) || [];
  const [trustee, scope] = [partner.trim(), coversAll ? undefined : [...scopes[side], ...shares]];
  const sentence = <TrustSentence trust={{ trustor: us, trustee: trustee || 'The partner', type, scope }} />;

  async function findCoverable(search: string): Promise<string[]> {
    const names = (await findNames(us, us, kinds, search)).filter((name) => !isReserved(name));
    const everyone = `tenant.everyone#${us}`;
    return type === 'beta' && everyone.toLowerCase().includes(search.toLowerCase()) ? [...names, everyone] : names;
  }

  return (
    <ChangeDialog
      title={editing ? `Edit the trust in ${trustee}` : 'State a trust'}
      confirm={editing ? 'Save the trust' : 'State the trust'}
      done={editing ? 'The trust is saved.' : 'The trust is stated.'}
      summary={
        <>
          <b class="statement">{sentence}</b>
          {type !== 'beta' && <Exposure scope={scope && scopes[side]} />}
        </>
      }
      basis={editing ? trustBasis(editing) : newTrustBasis({ trustor: us, trustee, type })}
      changes={
        editing
          ? trustUpdate(editing, { ...editsOf(editing, scope, expiresAt), when })
          : [{ op: 'trust', trustee, type, scope, expiresAt, when }]
      }
    >
      {!editing && (
        <>
          <TextField
            label="Partner"
            placeholder="The other tenant's exact name"
            required
            value={partner}
            onChange={setPartner}
          />
          <ChoiceField
            label="Who shares, and who chooses?"
            value={type}
            onChange={setType}
            options={types.map((value) => ({ value, ...CHOICES[value] }))}
          />
        </>
      )}
      {!coversAll && (
        <MultiPicker
          key={side}
          label={
            type === 'beta' ? 'Our roles and users that may be given things' : 'Our roles and permissions to share'
          }
          hint={
            shares.length > 0 &&
            `It also covers ${counted(shares.length, 'role')} on single resources, which this form leaves alone.`
          }
          required={!editing}
          value={scopes[side]}
          onChange={(names) => setScopes({ ...scopes, [side]: names })}
          find={findCoverable}
        />
      )}
      <CheckField label="Cover all of them, also those we create later" value={coversAll} onChange={setCoversAll} />
      <TimeField label="Ends (optional)" value={expiresAt} onChange={setExpiresAt} />
      <ConditionField value={condition} onChange={setCondition} />
      <Notice tone="plain">
        <b class="statement">{scope?.length !== 0 || editing ? sentence : 'Pick what the trust covers.'}</b>
      </Notice>
    </ChangeDialog>
  );
}
