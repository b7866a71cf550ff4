/* global document, prompt */
const main = document.querySelector('main');
const dialog = document.querySelector('dialog');

async function api(method, path, body) {
  const res = await fetch(path, {
    method,
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });
  const answer = await res.json().catch(() => ({}));
  if (!res.ok) throw Object.assign(new Error(answer.error ?? res.statusText), { status: res.status });
  say(answer.warnings?.join(' '));
  return answer;
}

function say(message) {
  if (message !== undefined) (dialog.open ? dialog : document).querySelector('[role=alert]').textContent = message;
}

/** Texts are added as text, so a partner's title cannot be markup. */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children.flat().filter(Boolean));
  return made;
}

/** Runs what the user asked for, and then shows the page anew, or the refusal. */
const handler = (action) => async (event) => {
  event.preventDefault();
  say('');
  try {
    await action();
    await showPage();
  } catch (error) {
    say(error.message);
  }
};

const button = (text, action) => Object.assign(element('button', text), { type: 'button', onclick: handler(action) });
const input = (type = 'text') => Object.assign(element('input'), { type, required: true });

function form(label, submit, action) {
  const field = input();
  const made = element('form', element('label', label, field), element('button', submit));
  return Object.assign(made, { onsubmit: handler(() => action(field.value.trim())) });
}

function signInForm() {
  const [email, password] = [input('email'), input('password')];
  const send = (path) => () => api('POST', path, { email: email.value, password: password.value });
  const fields = [element('label', 'E-mail', email), element('label', 'Password', password)];
  const made = element('form', fields, element('button', 'Sign in'), button('Sign up', send('/signup')));
  return Object.assign(made, { onsubmit: handler(send('/login')) });
}

async function showShareDialog(project) {
  const path = `/w/${project.tenant}/projects/${project._id}/shares`;
  async function change(method, partner) {
    await api(method, `${path}/${encodeURIComponent(partner)}`);
    await showShareDialog(project);
  }
  const partners = (await api('GET', path)).map(({ partner, title, state }) =>
    element(
      'li',
      title ?? partner,
      state === 'live' ? ' ' : ' (not in force) ',
      button('Unshare', () => change('DELETE', partner)),
    ),
  );
  dialog.querySelector('div').replaceChildren(
    element('p', `A partner chooses which of its people may read ${project.title} and its documents.`),
    element('p', element('small', 'Partners with whom you share the whole workspace are not listed here.')),
    partners.length > 0 ? element('ul', partners) : element('p', 'Nobody has been added yet.'),
    form("Partner's workspace id", 'Share', (partner) => change('PUT', partner)),
  );
  if (!dialog.open) dialog.showModal();
}

function projectCard(project, workspace, docs) {
  const addDoc = (title) => api('POST', `/w/${project.tenant}/projects/${project._id}/docs`, { title });
  return element(
    'article',
    element('h3', project.title, ' ', element('small', workspace?.title)),
    element(
      'ul',
      docs.map(({ title }) => element('li', title)),
    ),
    workspace?.mayCreate && form('New document', 'Add document', addDoc),
    workspace?.mayManage && button('Share this project', () => showShareDialog(project)),
  );
}

async function managingParts(tenant) {
  const offers = (await api('GET', `/w/${tenant}/shared-with-us`)).map(({ role, title, from, isWithCrew }) => {
    const hand = () => api('POST', `/w/${tenant}/crew/roles`, { role });
    return element(
      'li',
      `${title}, shared by ${from} `,
      isWithCrew ? '(your crew has it)' : button('Hand to crew', hand),
    );
  });
  async function invite() {
    const { token } = await api('POST', `/w/${tenant}/invitations`, { role: 'crew' });
    prompt('Send this invitation code to the new member.', token);
  }
  return [
    element('p', 'Workspace id, for partners: ', element('code', tenant)),
    offers.length > 0 && element('ul', offers),
    button('Invite to crew', invite),
  ];
}

async function workspaceCard({ tenant, title, mayCreate, mayManage }) {
  return element(
    'article',
    element('h3', title),
    mayCreate && form('New project', 'Add project', (title) => api('POST', `/w/${tenant}/projects`, { title })),
    mayManage && (await managingParts(tenant)),
  );
}

async function showPage() {
  const [workspaces, projects, docs] = await Promise.all(
    ['/workspaces', '/projects', '/docs'].map((path) => api('GET', path)),
  );
  const cards = projects.map((project) =>
    projectCard(
      project,
      workspaces.find(({ tenant }) => tenant === project.tenant),
      docs.filter(({ projectId }) => projectId === project._id),
    ),
  );
  main.replaceChildren(
    element('h2', 'Your projects, in all workspaces'),
    element('section', cards.length > 0 ? cards : element('p', 'You have no projects.')),
    element('h2', 'Workspaces'),
    ...(await Promise.all(workspaces.map(workspaceCard))),
    form('New workspace', 'Create workspace', (title) => api('POST', '/workspaces', { title })),
    form('Invitation code', 'Join', (token) => api('POST', '/invitations', { token })),
  );
}

showPage().catch((error) => (error.status === 401 ? main.replaceChildren(signInForm()) : say(error.message)));
