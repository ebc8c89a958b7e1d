/** The sections of a subscriber's form. */
import {
  ActionIcon,
  Button,
  Checkbox,
  Divider,
  Group,
  NativeSelect,
  NumberInput,
  SimpleGrid,
  Stack,
  Switch,
  TagsInput,
  Text,
  TextInput,
} from "@mantine/core";
import type { UseFormReturnType } from "@mantine/form";
import { ArrowUpToLine, Plus, Trash2 } from "lucide-react";
import { Fragment, type ReactNode } from "react";
import { BLANK_APN, type Draft } from "./draft.ts";

interface Props {
  form: UseFormReturnType<Draft>;
}

const TWO = { base: 1, xs: 2 };
const THREE = { base: 1, xs: 3 };
const CHECKBOX = { type: "checkbox" } as const;
const WHOLE = { allowDecimal: false, allowNegative: false, hideControls: true };
const HEX = { autoComplete: "off", spellCheck: false, classNames: { input: "mono" } };

export function IdentityFields({ form, isNew }: Props & { isNew: boolean }): ReactNode {
  return (
    <SimpleGrid cols={THREE}>
      <TextInput
        label="IMSI"
        required={isNew}
        disabled={!isNew}
        inputMode="numeric"
        data-autofocus={isNew || undefined}
        {...form.getInputProps("imsi")}
      />
      <TextInput label="Name" {...form.getInputProps("name")} />
      <TextInput label="MSISDN" inputMode="numeric" {...form.getInputProps("msisdn")} />
    </SimpleGrid>
  );
}

export function KeyFields({ form }: Props): ReactNode {
  const { algorithm, operatorKeyIs } = form.values;
  const isTuak = algorithm === "tuak";
  const names = isTuak ? { opc: "TOPc", op: "TOP" } : { opc: "OPc", op: "OP" };
  const algorithms = [
    { value: "milenage", label: "Milenage" },
    { value: "tuak", label: "TUAK" },
  ];
  return (
    <>
      <SimpleGrid cols={TWO}>
        <NativeSelect label="Algorithm" data={algorithms} {...form.getInputProps("algorithm")} />
        <NativeSelect
          label="The operator’s key is given as"
          data={Object.entries(names).map(([value, label]) => ({ value, label }))}
          {...form.getInputProps("operatorKeyIs")}
        />
      </SimpleGrid>
      <SimpleGrid cols={isTuak ? 1 : TWO}>
        <TextInput
          label="K"
          required
          placeholder={isTuak ? "32 or 64 hex digits" : "32 hex digits"}
          {...HEX}
          {...form.getInputProps("k")}
        />
        <TextInput
          label={names[operatorKeyIs]}
          required
          placeholder={`${isTuak ? 64 : 32} hex digits`}
          {...HEX}
          {...form.getInputProps("operatorKey")}
        />
      </SimpleGrid>
      {isTuak && (
        <SimpleGrid cols={TWO}>
          <NativeSelect label="Bits of RES" data={["32", "64", "128"]} {...form.getInputProps("resBits")} />
          <NumberInput label="Keccak iterations" {...WHOLE} {...form.getInputProps("keccakIterations")} />
        </SimpleGrid>
      )}
    </>
  );
}

export function CardFields({ form }: Props): ReactNode {
  return (
    <SimpleGrid cols={TWO} style={{ alignItems: "end" }}>
      <NumberInput label="SQN (is never lowered)" placeholder="0" {...WHOLE} {...form.getInputProps("sqn")} />
      <Checkbox label="A SIM without a USIM application" mb={8} {...form.getInputProps("sim", CHECKBOX)} />
    </SimpleGrid>
  );
}

function Apn({ form, index }: Props & { index: number }): ReactNode {
  const path = `apns.${index}`;
  return (
    <Stack gap="xs">
      <Group align="end" gap="xs">
        <TextInput
          label={index === 0 ? "Default APN" : "APN"}
          required
          flex={1}
          miw={140}
          {...form.getInputProps(`${path}.name`)}
        />
        <NumberInput label="IKE SAs" w={80} {...WHOLE} {...form.getInputProps(`${path}.maxIkeSas`)} />
        <TextInput
          label="Charging"
          w={120}
          placeholder="4 hex digits"
          {...form.getInputProps(`${path}.chargingCharacteristics`)}
        />
        {index > 0 && (
          <ActionIcon
            variant="default"
            size="input-sm"
            aria-label="Make this the default APN"
            title="Make this the default APN"
            onClick={() => form.reorderListItem("apns", { from: index, to: 0 })}
          >
            <ArrowUpToLine />
          </ActionIcon>
        )}
        <ActionIcon
          variant="default"
          size="input-sm"
          aria-label="Remove this APN"
          title="Remove this APN"
          onClick={() => form.removeListItem("apns", index)}
        >
          <Trash2 />
        </ActionIcon>
      </Group>
      <SimpleGrid cols={THREE} spacing="xs" style={{ alignItems: "end" }}>
        <TextInput label="Static IPv4" placeholder="From the pool" {...form.getInputProps(`${path}.ipv4`)} />
        <TextInput
          label="Static IPv6 /64"
          placeholder="From the pool"
          {...form.getInputProps(`${path}.ipv6`)}
        />
        <Checkbox
          label="Visited gateway allowed"
          mb={8}
          {...form.getInputProps(`${path}.visitedGatewayAllowed`, CHECKBOX)}
        />
      </SimpleGrid>
    </Stack>
  );
}

export function ApnFields({ form }: Props): ReactNode {
  return (
    <>
      {form.values.apns.map((_, index) => (
        <Fragment key={index}>
          <Apn form={form} index={index} />
          <Divider />
        </Fragment>
      ))}
      <Group justify="space-between">
        <Text size="xs" c="dimmed">
          * stands for every APN.
        </Text>
        <Button
          variant="default"
          size="xs"
          leftSection={<Plus />}
          onClick={() => form.insertListItem("apns", { ...BLANK_APN })}
        >
          Add an APN
        </Button>
      </Group>
    </>
  );
}

export function AccessFields({ form }: Props): ReactNode {
  return (
    <SimpleGrid cols={TWO}>
      <Switch color="red" label="Barred altogether" {...form.getInputProps("barred", CHECKBOX)} />
      <Switch color="red" label="Roaming barred" {...form.getInputProps("roamingBarred", CHECKBOX)} />
      <Switch color="red" label="WLAN access barred" {...form.getInputProps("wlanAccessBarred", CHECKBOX)} />
      <Switch
        color="red"
        label="3GPP IP access (tunnels) barred"
        {...form.getInputProps("ipAccessBarred", CHECKBOX)}
      />
      <TagsInput
        label="Visited networks"
        description="MCC and MNC, such as 00101; any if empty"
        {...form.getInputProps("visitedNetworks")}
      />
      <TagsInput
        label="SSIDs"
        description="Enter adds one; any if empty"
        splitChars={[]}
        {...form.getInputProps("ssids")}
      />
      <TagsInput
        label="Access hours"
        description="Such as 08:00-18:00; always if empty"
        {...form.getInputProps("accessHours")}
      />
      <TextInput
        label="Valid until"
        description="In your time zone; for ever if empty"
        type="datetime-local"
        {...form.getInputProps("validUntil")}
      />
    </SimpleGrid>
  );
}

export function LimitFields({ form }: Props): ReactNode {
  const limit = { ...WHOLE, placeholder: "Default" };
  return (
    <SimpleGrid cols={THREE}>
      <NumberInput label="WLAN sessions" {...limit} {...form.getInputProps("maxWlanSessions")} />
      <NumberInput label="Active APNs" {...limit} {...form.getInputProps("maxActiveApns")} />
      <NumberInput label="Child SAs per tunnel" {...limit} {...form.getInputProps("maxChildSas")} />
      <NumberInput
        label="Session timeout, seconds"
        {...limit}
        {...form.getInputProps("sessionTimeoutSeconds")}
      />
      <NumberInput label="VLAN" {...WHOLE} {...form.getInputProps("vlan")} />
      <TextInput label="Filter-Id" {...form.getInputProps("filterId")} />
      <TextInput
        label="Charging characteristics"
        placeholder="4 hex digits"
        {...form.getInputProps("chargingCharacteristics")}
      />
    </SimpleGrid>
  );
}
