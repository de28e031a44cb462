apiVersion: v1
kind: Service
metadata:
  name: famid
spec:
  # With a full disk the pod is not ready, but learners must still reach it, and so must the deletes that make room.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: famid
  ports:
    - name: http
      port: 6502
      targetPort: http
