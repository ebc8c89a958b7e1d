import { MantineProvider } from "@mantine/core";
import { ModalsProvider } from "@mantine/modals";
import { Notifications } from "@mantine/notifications";
import { QueryClientProvider } from "@tanstack/react-query";
import { StrictMode, type ReactNode } from "react";
import { createRoot } from "react-dom/client";
import { queryClient } from "./api/hooks.ts";
import { takeTokenFromUrl, useLogin } from "./api/login.ts";
import { LoginForm } from "./LoginForm.tsx";
import { Shell } from "./Shell.tsx";
import { cssVariables, theme } from "./theme.ts";

function App(): ReactNode {
  const { token, refused } = useLogin();
  if (token === null) return <LoginForm refused={refused} />;
  // Dialogs belong to a login: none stays open over the form, or into the next one.
  return (
    <ModalsProvider key={token}>
      <Shell />
    </ModalsProvider>
  );
}

takeTokenFromUrl();
addEventListener("hashchange", takeTokenFromUrl);

createRoot(document.body.appendChild(document.createElement("div"))).render(
  <StrictMode>
    <MantineProvider theme={theme} cssVariablesResolver={cssVariables} defaultColorScheme="auto">
      <QueryClientProvider client={queryClient}>
        <Notifications limit={3} />
        <App />
      </QueryClientProvider>
    </MantineProvider>
  </StrictMode>,
);
