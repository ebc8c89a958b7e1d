import { Alert, Button, Card, Center, Code, PasswordInput, Stack, Text, Title } from "@mantine/core";
import { useDocumentTitle, useInputState } from "@mantine/hooks";
import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { api, problemOf } from "./api/client.ts";
import { logIn } from "./api/login.ts";
import { Brand } from "./components/Brand.tsx";
import { ProblemAlert } from "./components/ProblemAlert.tsx";

export function LoginForm({ refused }: { refused: boolean }): ReactNode {
  useDocumentTitle("Log in · wlancore");
  const [text, setText] = useInputState("");
  const check = useMutation({
    mutationFn: (token: string) => api("/identity", { token }),
    onSuccess: (_, token) => logIn(token),
  });
  const isWrong = check.error ? problemOf(check.error).cause === "wrong-credential" : refused && check.isIdle;
  return (
    <Center component="main" mih="100dvh" p="md" className="login">
      <Card w={400} padding="xl" shadow="md">
        <form
          onSubmit={(event) => {
            event.preventDefault();
            check.mutate(text.trim());
          }}
        >
          <Stack>
            <Brand />
            <Title order={1} size="h3">
              Log in to the console
            </Title>
            <Text size="sm" c="dimmed">
              Open the link that <Code>wlancore up</Code> prints, or enter the admin token or the read-only
              one.
            </Text>
            <PasswordInput
              label="Token"
              required
              withAsterisk={false}
              autoFocus
              autoComplete="current-password"
              value={text}
              onChange={setText}
            />
            {isWrong ? (
              <Alert color="red">This core does not accept that token.</Alert>
            ) : (
              <ProblemAlert error={check.error} />
            )}
            <Button type="submit" loading={check.isPending}>
              Log in
            </Button>
          </Stack>
        </form>
      </Card>
    </Center>
  );
}
