apiVersion: v2
name: wlancore
description: The part of a 3GPP mobile core that admits SIM-carrying devices over Wi-Fi
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.25.0-0"
