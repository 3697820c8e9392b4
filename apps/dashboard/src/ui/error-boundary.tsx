import { Component, type ReactNode } from 'react';
import { Notice } from './notice.js';

/** Keeps a fault in one part from blanking the whole page. */
export class ErrorBoundary extends Component<{ advice?: string; children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown) {
    return { error };
  }

  override render(): ReactNode {
    const { advice = 'The other pages still work.', children } = this.props;
    if (!this.state.error) return children;
    return <Notice tone="bad">This view cannot be shown. {advice}</Notice>;
  }
}
