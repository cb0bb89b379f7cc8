// Drags a part with the pointer: to another place on the canvas, or onto a page in the tree.

import type { RefObject } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { useEvent } from '../../hooks';
import { isMovable } from '../commands';
import type { Place } from '../model/layout';
import type { Part } from '../model/structure';
import { type Drop, type Layout, dropAt } from './boxes';

const START_DISTANCE = 5;
const SCROLL_EDGE = 48;
const SCROLL_STEP = 16;

export interface Drag {
  part: Part;
  place?: Place;
  line?: Drop['line'];
}

export function useDrag(
  surface: RefObject<HTMLElement | null>,
  layout: Layout,
  onDrop: (part: Part, place: Place) => void,
): { drag: Drag | undefined; press: (event: PointerEvent, part: Part) => void; hasDragged: () => boolean } {
  const [drag, setDrag] = useState<Drag>();
  const pressed = useRef<{ part: Part; x: number; y: number; drag?: Drag } | undefined>(undefined);
  const wasDragged = useRef(false);
  const markedPage = useRef<HTMLElement | null>(null);

  function markPage(item: HTMLElement | null): void {
    markedPage.current?.removeAttribute('data-drop');
    item?.setAttribute('data-drop', 'into');
    markedPage.current = item;
  }

  function end(): void {
    pressed.current = undefined;
    markPage(null);
    setDrag(undefined);
  }

  useEvent<PointerEvent>('pointermove', ({ clientX: x, clientY: y }) => {
    const [start, element] = [pressed.current, surface.current];
    if (!start || !element || (!start.drag && Math.hypot(x - start.x, y - start.y) < START_DISTANCE)) return;
    wasDragged.current = true;
    const scroller = element.closest('.canvas');
    const { top = 0, bottom = 0 } = scroller?.getBoundingClientRect() ?? {};
    scroller?.scrollBy(0, y < top + SCROLL_EDGE ? -SCROLL_STEP : y > bottom - SCROLL_EDGE ? SCROLL_STEP : 0);
    const origin = element.getBoundingClientRect();
    const item = document.elementFromPoint(x, y)?.closest<HTMLElement>('[data-page]') ?? null;
    const place = item && { path: item.dataset.page ?? '', side: 'inside' as const };
    markPage(item);
    start.drag = {
      part: start.part,
      ...(place ? { place } : dropAt(layout, start.part, x - origin.left, y - origin.top)),
    };
    setDrag(start.drag);
  });
  useEvent('pointerup', () => {
    const { part, place } = pressed.current?.drag ?? {};
    end();
    if (part && place) onDrop(part, place);
  });
  useEvent('pointercancel', end);
  useEvent<KeyboardEvent>('keydown', ({ key }) => key === 'Escape' && end());

  return {
    drag,
    press({ button, clientX: x, clientY: y }, part) {
      wasDragged.current = false;
      if (button === 0 && isMovable(part)) pressed.current = { part, x, y };
    },
    hasDragged: () => wasDragged.current,
  };
}
