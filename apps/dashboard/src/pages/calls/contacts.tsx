import type { Contact } from '#domain';

export type Owner = Pick<Contact, 'node' | 'fleet' | 'vehicle'>;

export const ownerKey = ({ node, fleet, vehicle }: Owner) => JSON.stringify([node, fleet, vehicle]);

/** Finds a contact. A vehicle without one has its fleet's. */
export function contactFinder(contacts: Contact[] = []): (owner: Owner) => Contact | undefined {
  const known = new Map(contacts.map((contact) => [ownerKey(contact), contact]));
  return (owner) => known.get(ownerKey(owner)) ?? known.get(ownerKey({ fleet: owner.fleet }));
}

/** Its groups of digits keep their order in right-to-left text. */
export const PhoneNumber = ({ phone }: { phone: string }) => (
  <bdi dir="ltr" className="phone">
    {phone}
  </bdi>
);
