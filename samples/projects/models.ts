import { model, Schema } from 'mongoose';

const text = { type: String, required: true } as const;
const indexed = { ...text, index: true } as const;

export const Account = model(
  'Account',
  new Schema({
    email: { ...text, unique: true },
    salt: { type: Buffer, required: true },
    hash: { type: Buffer, required: true },
    // The one new field: what cttm calls this person.
    user: indexed,
  }),
);

export const Workspace = model('Workspace', new Schema({ tenant: indexed, title: text }));

export const Project = model('Project', new Schema({ tenant: indexed, owner: text, title: text }));
export type Project = InstanceType<typeof Project>;

export const Doc = model(
  'Doc',
  new Schema({ tenant: indexed, projectId: { type: Schema.ObjectId, required: true, index: true }, title: text }),
);

export async function titleOf(tenant: string): Promise<string | undefined> {
  return (await Workspace.findOne({ tenant }))?.title;
}

export async function emailOf(user: string): Promise<string | undefined> {
  return (await Account.findOne({ user }))?.email;
}
