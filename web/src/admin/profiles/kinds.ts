// The kinds of menu, as the gateway lists them.

export interface MenuKind {
  special: string;
  description: string;
  options: { name: string; description: string }[];
}

export const MENU_KINDS = 'menuKinds { special description options { name description } }';
