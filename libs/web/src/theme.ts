import { Badge, Card, createTheme, Drawer, Modal, Tooltip, type CSSVariablesResolver } from "@mantine/core";

const closeButtonProps = { "aria-label": "Close" };

export const theme = createTheme({
  primaryColor: "indigo",
  primaryShade: 7,
  defaultRadius: "md",
  respectReducedMotion: true,
  cursorType: "pointer",
  fontFamily: 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif',
  headings: { fontWeight: "650" },
  colors: {
    dark: [
      "#dde2ee",
      "#b9c1d4",
      "#98a2b8",
      "#6b7691",
      "#323b50",
      "#283043",
      "#1f2636",
      "#171d2b",
      "#10151f",
      "#0b0f17",
    ],
  },
  components: {
    Badge: Badge.extend({ defaultProps: { variant: "light", radius: "sm", tt: "none", fw: 600 } }),
    Card: Card.extend({ defaultProps: { withBorder: true, padding: "lg", bg: "var(--mantine-color-body)" } }),
    Drawer: Drawer.extend({ defaultProps: { position: "right", closeButtonProps } }),
    Modal: Modal.extend({ defaultProps: { closeButtonProps } }),
    Tooltip: Tooltip.extend({ defaultProps: { events: { hover: true, focus: true, touch: false } } }),
  },
});

/** Mantine's dimmed text is too pale on white for WCAG's 4.5:1. */
export const cssVariables: CSSVariablesResolver = () => ({
  variables: {},
  light: { "--mantine-color-dimmed": "#5f6b7e" },
  dark: {},
});
