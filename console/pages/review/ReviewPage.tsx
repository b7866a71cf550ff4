import type { VNode } from 'preact';
import { get } from '../../api/http';
import { useKept } from '../../route';
import { useTenant } from '../../shell/tenant';
import { DownloadButton } from '../../ui/DownloadButton';
import { SelectField } from '../../ui/fields';
import { PagedList } from '../../ui/PagedList';
import { Empty, Page } from '../../ui/parts';
import { type ReviewItem, Way } from './Way';
import type { Filter } from '../../api/types';

const DIRECTIONS: [ReviewItem['direction'], string][] = [
  ['inbound', 'What outsiders can reach here'],
  ['outbound', 'What our people can reach elsewhere'],
];

function Partner({ partner, items }: { partner: string; items: ReviewItem[] }): VNode {
  return (
    <section class="card partner" aria-label={partner}>
      <h2>{partner}</h2>
      {DIRECTIONS.map(([direction]) => {
        const ways = items.filter((item) => item.direction === direction);
        return (
          ways.length > 0 && (
            <div key={direction}>
              <h3>
                {direction === 'inbound' ? `What ${partner} can reach here` : `What our people can reach at ${partner}`}
              </h3>
              <ul>
                {ways.map((way, at) => (
                  <Way key={at} {...way} />
                ))}
              </ul>
            </div>
          )
        );
      })}
    </section>
  );
}

export function ReviewPage(): VNode {
  const { name } = useTenant();
  const [direction, setDirection] = useKept<Filter<'listReview', 'direction'>>('direction', '');
  const filter = { direction: direction || undefined };
  return (
    <Page
      title="Access review"
      lead="All that outsiders can reach here, and all that our people can reach elsewhere, as of now. What is suspended or has expired is left out."
      actions={<DownloadButton list="review" filter={filter} />}
    >
      <PagedList<ReviewItem>
        noun="partners and grants"
        filters={
          <SelectField
            label="Show"
            value={direction}
            onChange={setDirection}
            options={[['', 'Both directions'], ...DIRECTIONS]}
          />
        }
        inputs={[filter]}
        load={(page) => get('listReview', { tenant: name, ...filter, ...page })}
        empty={
          <Empty icon="review">
            No access crosses between {name} and another tenant{direction && ' this way'}.
          </Empty>
        }
      >
        {(items) =>
          [...new Set(items.map(({ partner }) => partner))].map((partner) => (
            <Partner key={partner} partner={partner} items={items.filter((item) => item.partner === partner)} />
          ))
        }
      </PagedList>
    </Page>
  );
}
